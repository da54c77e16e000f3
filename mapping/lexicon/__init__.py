"""What words mean, in Europe's languages: word lists as data, and the matching of them."""
