import django_tables2 as tables

from accounts.views.base import page_url
from exchange.models import Client, Host


class ClientTable(tables.Table):
    customer = tables.Column(linkify=lambda record: page_url("ileap-client", record.pk))
    created_at = tables.DateTimeColumn(format="Y-m-d H:i")

    class Meta:
        model = Client
        fields = ["customer", "client_id", "created_at"]


class HostTable(tables.Table):
    class Meta:
        model = Host
        fields = ["carrier", "url", "client_id"]
