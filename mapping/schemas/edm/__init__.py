"""EDM, external and internal, in any legal RDF/XML."""
