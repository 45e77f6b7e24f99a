"""Settings. With no environment at all, Jangbu runs on SQLite and files in the data folder."""

from typing import Any

import django_stubs_ext
import environ
import pylopdf_fonts_ko
from csp.constants import NONE, SELF
from django.utils.translation import gettext_lazy

from config import celery, environment, logs, paths, storage  # noqa: F401 (tasks use this Celery app)

django_stubs_ext.monkeypatch()
env = environ.Env()

PRODUCTION = environment.is_production()
if PRODUCTION:
    environment.check_production()

DATA_DIR = paths.data_dir()
DEBUG = environment.switch("JANGBU_DEBUG", default=False)
SECRET_KEY = environment.secret_key()
OLD_SECRET_KEYS = environment.old_secret_keys()
ALLOWED_HOSTS = environment.words("JANGBU_ALLOWED_HOSTS") or ["127.0.0.1", "localhost"]
BASE_URL = environment.base_url(production=PRODUCTION)
CSRF_TRUSTED_ORIGINS = [BASE_URL]
SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = BASE_URL.startswith("https:")
PROXIES = environment.number("JANGBU_PROXIES", 1) if PRODUCTION else 0
if PRODUCTION:
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_REDIRECT = SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True
    SECURE_HSTS_SECONDS = environment.number("JANGBU_HSTS_SECONDS", 365 * 24 * 3600, least=0)

INSTALLED_APPS = [
    "accounts",
    "jobs",
    "intake",
    "factors",
    "ledger",
    "fleet",
    "logistics",
    "combustion",
    "regional",
    "exchange",
    "verification",
    "reports",
    "keeping",
    "api",
    "allauth",
    "allauth.account",
    "allauth.mfa",
    "allauth.socialaccount",
    "allauth.socialaccount.providers.openid_connect",
    "csp",
    "django_filters",
    "django_htmx",
    "django_tables2",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "rest_framework",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "django.forms",
]
MIDDLEWARE = [
    "config.access.AccessMiddleware",
    "csp.middleware.CSPMiddleware",
    "config.health.ProbeMiddleware",
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "accounts.signing_in.sessions.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "allauth.account.middleware.AccountMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "accounts.audit.ActorMiddleware",
    "intake.middleware.RefusalMiddleware",
    "api.errors.ErrorMiddleware",
]
ROOT_URLCONF = "config.urls"

# Data

DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
DATABASES: dict[str, dict[str, Any]]
if env.str("DATABASE_URL", default=""):
    DATABASES = {"default": env.db() | {"CONN_MAX_AGE": 60, "CONN_HEALTH_CHECKS": True}}
else:
    DATABASES = {
        "default": {"ENGINE": "django.db.backends.sqlite3", "NAME": DATA_DIR / "jangbu.db"}
    }
if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    # IMMEDIATE makes a second writer wait its turn instead of failing half way.
    DATABASES["default"]["OPTIONS"] = {
        "transaction_mode": "IMMEDIATE",
        "timeout": 120,
        "init_command": "PRAGMA journal_mode=WAL; PRAGMA cache_size=-65536",
    }

MEDIA_ROOT = DATA_DIR / "files"
STORAGES = {
    "default": storage.backend(environment.text(storage.NAME)),
    "staticfiles": {"BACKEND": "django.contrib.staticfiles.storage.StaticFilesStorage"},
}
FILE_UPLOAD_PERMISSIONS = 0o600
DATA_UPLOAD_MAX_NUMBER_FIELDS = 5000  # A page of the grid posts two fields a cell.

# Background work

REDIS_URL = env.str("REDIS_URL", default="")
CACHES: dict[str, dict[str, Any]]
if REDIS_URL:
    CELERY_BROKER_URL = REDIS_URL
    # A request must not wait for a Redis that is down. A worker keeps trying.
    _IMPATIENT = {"socket_connect_timeout": 2, "socket_timeout": 2}
    CELERY_BROKER_TRANSPORT_OPTIONS = _IMPATIENT | {"max_retries": 0}
    CACHES = {
        "default": {"BACKEND": "jobs.cache.Cache", "LOCATION": REDIS_URL, "OPTIONS": _IMPATIENT}
    }
else:
    CELERY_BROKER_URL = f"sqla+sqlite:///{DATA_DIR / 'broker.db'}"
    CACHES = {
        "default": {
            "BACKEND": "django.core.cache.backends.filebased.FileBasedCache",
            "LOCATION": DATA_DIR / "cache",
            "OPTIONS": {"MAX_ENTRIES": 10_000},
        }
    }
CELERY_TASK_IGNORE_RESULT = True
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
# Together: a worker takes a message only when it has a thread free for it.
CELERY_TASK_ACKS_LATE = True
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_WORKER_POOL = "threads"  # Polars' thread pool does not survive a fork.
CELERY_WORKER_CONCURRENCY = environment.number("JANGBU_WORKER_THREADS", 3)
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
RECALCULATION_DELAY_SECONDS = 2
RECOVERY_SECONDS = environment.number("JANGBU_RECOVERY_SECONDS", 30)

# Signing in

AUTH_USER_MODEL = "accounts.User"
AUTHENTICATION_BACKENDS = ["allauth.account.auth_backends.AuthenticationBackend"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.UserAttributeSimilarityValidator"},
    {
        "NAME": "django.contrib.auth.password_validation.MinimumLengthValidator",
        "OPTIONS": {"min_length": 10},
    },
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
    {"NAME": "django.contrib.auth.password_validation.NumericPasswordValidator"},
]
LOGIN_URL = "account_login"
LOGIN_REDIRECT_URL = "home"
ACCOUNT_ADAPTER = "accounts.signing_in.passwords.Adapter"
ACCOUNT_FORMS = {"login": "accounts.forms.users.SignInForm"}
ACCOUNT_LOGIN_METHODS = {"username", "email"}
ACCOUNT_SIGNUP_FIELDS = ["username*", "email*", "password1*", "password2*"]
ACCOUNT_SESSION_REMEMBER = False
ACCOUNT_EMAIL_VERIFICATION = "none"
ACCOUNT_EMAIL_UNKNOWN_ACCOUNTS = False
ACCOUNT_EMAIL_SUBJECT_PREFIX = "[Jangbu] "
# A whole office may share one address.
ACCOUNT_RATE_LIMITS = {"login": "600/m/ip", "login_failed": "30/m/ip,5/5m/key"}
ACCOUNT_REAUTHENTICATION_METHODS = ["password", "mfa"]

MFA_ADAPTER = "accounts.signing_in.two_factor.Adapter"
MFA_SUPPORTED_TYPES = ["totp", "recovery_codes"]
MFA_TOTP_ISSUER = "Jangbu"
MFA_TOTP_TOLERANCE = 1  # A phone's clock may be half a minute off.
MFA_RECOVERY_CODES_SHOW_ONCE = True
MFA_ALLOW_UNVERIFIED_EMAIL = True  # Accounts come from invitations, not from confirmed mail.

SOCIALACCOUNT_ADAPTER = "accounts.signing_in.oidc.Adapter"
SOCIALACCOUNT_PROVIDERS = {
    "openid_connect": {
        "provider_class": "accounts.signing_in.oidc.Provider",
        "OAUTH_PKCE_ENABLED": True,
        "APPS": environment.identity_providers(),
    }
}

EMAIL_URL = env.str("EMAIL_URL", default="")
vars().update(env.email_url_config(EMAIL_URL or "dummymail://"))
DEFAULT_FROM_EMAIL = env.str("JANGBU_MAIL_FROM", default="jangbu@localhost")
EMAIL_TIMEOUT = 15

# Pages

LANGUAGE_CODE = "ko"
LANGUAGES = [("ko", "한국어"), ("en", "English")]
LOCALE_PATHS = [paths.RESOURCES / "locale"]
TIME_ZONE = CELERY_TIMEZONE = env.str("JANGBU_TIME_ZONE", default="Asia/Seoul")

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [paths.RESOURCES / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.template.context_processors.i18n",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
            "builtins": [
                "django.templatetags.i18n",
                "django.templatetags.static",
                "accounts.templatetags.pages",
                "intake.templatetags.figures",
            ],
        },
    }
]
FORM_RENDERER = "accounts.forms.Renderer"
DJANGO_TABLES2_TEMPLATE = "parts/table.html"
FILTERS_EMPTY_CHOICE_LABEL = gettext_lazy("All")
SAMPLES_DIR = paths.RESOURCES / "examples" / "samples"

STATIC_URL = "/static/"
STATICFILES_DIRS = [paths.RESOURCES / "static", ("fonts", pylopdf_fonts_ko.sans_path().parent)]
WHITENOISE_USE_FINDERS = True  # Served from the package itself, so there is nothing to collect.
CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": [SELF],
        "object-src": [NONE],
        "frame-src": [NONE],
        "base-uri": [NONE],
        "frame-ancestors": [NONE],
        "form-action": [SELF],
    }
}

# API

API_RATE = environment.number("JANGBU_API_RATE", 12_000)  # a token's requests a minute
REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": ["accounts.authentication.BearerAuthentication"],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_THROTTLE_CLASSES": ["accounts.authentication.TokenThrottle"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_SCHEMA_CLASS": "api.schema.Schema",
    "DEFAULT_PARSER_CLASSES": [
        "api.bodies.ObjectParser",
        "rest_framework.parsers.FormParser",
        "rest_framework.parsers.MultiPartParser",
    ],
    "EXCEPTION_HANDLER": "api.errors.handle",
}
SPECTACULAR_SETTINGS = {
    "TITLE": "Jangbu",
    "VERSION": "1",
    "SERVE_INCLUDE_SCHEMA": False,
    "COMPONENT_SPLIT_REQUEST": True,
    "POSTPROCESSING_HOOKS": ["api.schema.with_errors", "api.schema.with_groups"],
}

LOGGING = logs.configuration(
    environment.choice("JANGBU_LOG_LEVEL", logs.LEVELS, "info" if PRODUCTION else "warning"),
    environment.choice("JANGBU_LOG_FORMAT", ("json", "text"), "json" if PRODUCTION else "text"),
)
