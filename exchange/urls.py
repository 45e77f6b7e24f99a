from exchange.requests import urls as requests

site_pages = [*requests.site_pages]
pages = [*requests.pages]
