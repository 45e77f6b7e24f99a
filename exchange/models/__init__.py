from exchange.models.ileap import AllowedHost, Client, Delivery, Event, Host

__all__ = ["AllowedHost", "Client", "Delivery", "Event", "Host"]
