"""One module a method. `registry` lists them and `run` applies one to a panel."""
