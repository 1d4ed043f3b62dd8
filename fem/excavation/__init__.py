"""`analysis = "excavation"`: one site, solved by finite elements or on springs."""
