"""Any smooth Pyomo model, handed to Ipopt. Nothing here knows of populations."""
