from verification.packs import urls as packs

pages = [*packs.pages]
api = [*packs.api]
