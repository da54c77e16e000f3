"""Items as XML and RDF."""
