from exchange.ileap import urls as ileap
from exchange.requests import urls as requests

site_pages = [*ileap.site_pages, *requests.site_pages]
pages = [*ileap.pages, *requests.pages]
