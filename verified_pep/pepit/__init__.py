"""Problems written in PEPit, rebuilt as statements. Nothing here is trusted."""
