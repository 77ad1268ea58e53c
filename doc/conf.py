import ore_integral

project = "ore_integral"
release = ore_integral.__version__
extensions = ["sphinx.ext.autodoc", "sphinx.ext.mathjax", "myst_nb"]
exclude_patterns = ["_build"]
highlight_language = "text"
html_show_copyright = False
html_theme_options = {"page_width": "1080px"}
autodoc_typehints = "none"
autodoc_member_order = "bysource"
myst_enable_extensions = ["dollarmath"]
nb_execution_mode = "force"
nb_execution_raise_on_error = True
nb_execution_timeout = 300
