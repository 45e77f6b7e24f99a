from accounts.forms.base import FigureField, Renderer, TenantForm, same_name

__all__ = ["FigureField", "Renderer", "TenantForm", "same_name"]
