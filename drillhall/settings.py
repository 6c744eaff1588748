"""One settings file, driven by the environment. docs/administration.md lists the variables."""

import os
import socket
from contextlib import suppress
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import dj_database_url
from django.utils.functional import SimpleLazyObject

from drillhall import machine, network

_PACKAGE_DIR = Path(__file__).resolve().parent
# A wheel carries templates, static files and fixtures inside the package; a checkout, beside it.
_RESOURCE_DIR = _PACKAGE_DIR if (_PACKAGE_DIR / "templates").is_dir() else _PACKAGE_DIR.parent

DATA_DIR = machine.data_dir()
with suppress(OSError):  # commands that store nothing must work anyway; `serve` reports it
    DATA_DIR.mkdir(mode=0o700, parents=True, exist_ok=True)
MEDIA_ROOT = DATA_DIR / "uploads"
FIXTURES_DIR = _RESOURCE_DIR / "fixtures"

DEBUG = os.environ.get("DRILLHALL_DEBUG") == "1"
SECRET_KEY = os.environ.get("DRILLHALL_SECRET_KEY") or SimpleLazyObject(
    lambda: machine.stored_secret_key(DATA_DIR)
)

PUBLIC_URL = os.environ.get("DRILLHALL_PUBLIC_URL", "").rstrip("/")
IS_BEHIND_PROXY = PUBLIC_URL.startswith("https://")  # Drillhall itself speaks plain HTTP
SERVES_LAN = os.environ.get("DRILLHALL_LAN") == "1"
LAN_ADAPTERS: dict[str, str] = network.lan_adapters() if SERVES_LAN else {}
LAN_ADDRESSES = list(LAN_ADAPTERS)
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]", *LAN_ADDRESSES]
if SERVES_LAN:
    ALLOWED_HOSTS += [socket.gethostname(), f"{socket.gethostname()}.local"]
if PUBLIC_URL:
    ALLOWED_HOSTS.append(urlsplit(PUBLIC_URL).hostname or "")
    CSRF_TRUSTED_ORIGINS = [PUBLIC_URL]

REDIS_URL = os.environ.get("REDIS_URL", "")
CELERY_APP = "drillhall.celery.app"
_database: dict[str, Any]
if os.environ.get("DATABASE_URL"):
    _database = dict(dj_database_url.parse(os.environ["DATABASE_URL"], conn_health_checks=True))
else:
    _database = {"ENGINE": "django.db.backends.sqlite3", "NAME": DATA_DIR / "drillhall.sqlite3"}
if _database["ENGINE"].endswith("sqlite3"):
    _database["CONN_MAX_AGE"] = None
    # A deferred transaction that starts to write fails at once if another has; IMMEDIATE queues.
    _database["OPTIONS"] = {
        "transaction_mode": "IMMEDIATE",
        "timeout": 30,
        "init_command": "PRAGMA journal_mode=WAL",
    }
else:
    # Short waits: in an outage a request is refused soon, and afterwards no back-off lingers.
    _pool = {"min_size": 2, "max_size": 20, "timeout": 5, "reconnect_timeout": 3}
    # The threshold only lets exercises.queries.cursors prepare. Django's own cursors never do.
    _database["OPTIONS"] = {"prepare_threshold": 5, **_database.get("OPTIONS", {}), "pool": _pool}
DATABASES = {"default": _database}
# Job ids mean nothing in another database, so installations that share Redis keep apart.
JOB_QUEUE = f"drillhall.{_database['NAME']}"
BULK_JOB_QUEUE = f"{JOB_QUEUE}.bulk"
CHANNEL_LAYERS = {}
if REDIS_URL:
    # The pub/sub layer: Channels' other one drops connections after five idle seconds.
    _redis = {"address": REDIS_URL, "socket_connect_timeout": 1, "health_check_interval": 10}
    CHANNEL_LAYERS["default"] = {
        "BACKEND": "channels_redis.pubsub.RedisPubSubChannelLayer",
        "CONFIG": {"hosts": [_redis], "prefix": JOB_QUEUE},
    }
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

INSTALLED_APPS = [
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django.forms",
    "drillhall",
    "exercises",
    "scoring",
    "coordination.messaging",
    "coordination.segment",
    "triage",
    "wargame",
    "simulations.planning",
    "simulations.dispatch",
    "simulations.airlift",
    "simulations.earthquake",
    "simulations.crowd",
    "simulations.walkthrough",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "drillhall.middleware.SecurityHeaders",
    "drillhall.middleware.DatabaseOutage",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
]
ROOT_URLCONF = "drillhall.urls"
_TEMPLATE_LOADERS = [
    "drillhall.template_loader.Loader",
    "django.template.loaders.app_directories.Loader",
]
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [_RESOURCE_DIR / "templates"],
        "OPTIONS": {
            "loaders": [("django.template.loaders.cached.Loader", _TEMPLATE_LOADERS)],
            "context_processors": [
                "django.template.context_processors.request",
                "exercises.views.pages.query_of",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
            "builtins": [
                "django.templatetags.cache",
                "django.templatetags.i18n",
                "django.templatetags.static",
                "exercises.templatetags.components",
            ],
        },
    }
]
# For `{% cache %}`. A fragment names all that it shows, so it is never stale and never expires.
CACHES = {
    "default": {
        "BACKEND": "django.core.cache.backends.locmem.LocMemCache",
        "KEY_FUNCTION": "exercises.templatetags.components.fragment_key",
        "OPTIONS": {"MAX_ENTRIES": 4000},
    }
}
FORM_RENDERER = "exercises.forms.fields.ComponentRenderer"

STATICFILES_DIRS = [_RESOURCE_DIR / "static"]
# The address changes with the files, so a phone keeps them and never asks whether they are fresh.
STATIC_URL = "/static/" if DEBUG else f"/static/{machine.fingerprint(_RESOURCE_DIR / 'static')}/"

AUTH_USER_MODEL = "exercises.User"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("MinimumLength", "CommonPassword", "NumericPassword")
]
LOGIN_URL = "login"
PASSWORD_RESET_TIMEOUT = 7 * 24 * 3600
# Cookies ignore the port, so Django's default names would clash with other apps on localhost.
SESSION_COOKIE_NAME = "drillhall_session"
CSRF_COOKIE_NAME = "drillhall_csrf"
SESSION_ENGINE = "exercises.sessions"
SESSION_COOKIE_AGE = 30 * 24 * 3600
CSRF_FAILURE_VIEW = "exercises.views.errors.stale_form"
if IS_BEHIND_PROXY:
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = SECURE_SSL_REDIRECT = True
    SECURE_REDIRECT_EXEMPT = [r"^healthz$"]
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True
else:
    SECURE_CROSS_ORIGIN_OPENER_POLICY = None  # browsers log an error for it over plain HTTP

OIDC_ISSUER = os.environ.get("DRILLHALL_OIDC_ISSUER", "").rstrip("/")
OIDC_CLIENT_ID = os.environ.get("DRILLHALL_OIDC_CLIENT_ID", "")
OIDC_CLIENT_SECRET = os.environ.get("DRILLHALL_OIDC_CLIENT_SECRET", "")
OIDC_CLAIM = os.environ.get("DRILLHALL_OIDC_CLAIM") or "email"
OIDC_NAME = os.environ.get("DRILLHALL_OIDC_NAME") or urlsplit(OIDC_ISSUER).hostname

TILE_URL = os.environ.get("DRILLHALL_TILE_URL", "")
TILE_CREDIT = os.environ.get("DRILLHALL_TILE_CREDIT") or "© OpenStreetMap contributors"

MAX_REQUEST_MB = 55
DATA_UPLOAD_MAX_NUMBER_FIELDS = 11_000  # the contact matrix of 100 roles

LANGUAGE_CODE = "en-gb"
TIME_ZONE = "UTC"
USE_TZ = True

_log_level = "INFO" if os.environ.get("DRILLHALL_LOG", "").lower() == "info" else "WARNING"
LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"()": "drillhall.logs.Redacting"}},
    "filters": {"brief": {"()": "drillhall.logs.LostRedis"}},
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {
        "django": {"handlers": [], "level": "ERROR"},  # a refused request is in the request log
        "channels_redis.pubsub": {"filters": ["brief"]},
        "uvicorn": {"level": "ERROR"},  # it warns of every malformed request
        "ezdxf": {"level": "ERROR"},  # it reports every flaw that it mends
        "drillhall": {"level": _log_level},
        "exercises": {"level": _log_level},
    },
}
