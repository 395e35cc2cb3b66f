"""All the JSON routes that a worker answers."""

from qga_plugin import api
from qga_plugin.page import routes

ROUTES = api.ROUTES | routes.ROUTES
