"""The settings of Sphinx, for ./dev docs."""

from importlib.metadata import version as installed_version

project = "pfaffian"
copyright = "The pfaffian developers"
release = installed_version("pfaffian")

extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
html_theme = "furo"
html_title = f"pfaffian {release}"
myst_heading_anchors = 3
smartquotes = False
highlight_language = "none"

default_role = "py:obj"
add_module_names = False
autodoc_typehints = "none"
autodoc_member_order = "bysource"
# The manual builds without the frameworks.
autodoc_mock_imports = ["jax", "torch", "pfaffian.jax._primitive", "pfaffian.torch._autograd"]
napoleon_use_rtype = False
