from exchange.ileap import urls as ileap

site_pages = [*ileap.site_pages]
pages = [*ileap.pages]
