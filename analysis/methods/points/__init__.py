"""Methods that flag single points; each module registers its own."""
