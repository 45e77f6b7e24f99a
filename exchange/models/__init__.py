from exchange.models.ileap import AllowedHost, Client, Delivery, Event, Host
from exchange.models.requests import Answer, AnswerFile, DataRequest, RequestLink

__all__ = [
    "AllowedHost",
    "Answer",
    "AnswerFile",
    "Client",
    "DataRequest",
    "Delivery",
    "Event",
    "Host",
    "RequestLink",
]
