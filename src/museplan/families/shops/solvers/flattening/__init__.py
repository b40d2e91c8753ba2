"""`flattening`: the iterative flattening search of Oddi, Rasconi, Cesta and Smith (2011)."""
