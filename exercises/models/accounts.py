from typing import Any, ClassVar

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.core.validators import RegexValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from exercises.engine.limits import MAX_NAME_CHARS

# With the apostrophe, since a username can be an e-mail address such as o'neill@example.org.
_USERNAME = RegexValidator(r"^[\w.@+'-]+\Z", _("Use only letters, digits and @ . + - _ '"))


class UserManager(BaseUserManager["User"]):
    def get_by_natural_key(self, username: str | None) -> "User":
        return self.get(username=User.normalize_username(username or ""))

    def create_superuser(self, username: str, password: str, **fields: Any) -> "User":
        user = User(username=User.normalize_username(username), kind=User.Kind.ADMIN, **fields)
        user.name = user.name or username
        user.set_password(password)
        user.save()
        return user


class User(AbstractBaseUser):
    class Kind(models.TextChoices):
        ADMIN = "admin", _("Admin")
        FACILITATOR = "facilitator", _("Facilitator")
        EVALUATOR = "evaluator", _("Evaluator")
        OBSERVER = "observer", _("Observer")
        PLAYER = "player", _("Player")

    username = models.CharField(_("username"), max_length=150, unique=True, validators=[_USERNAME])
    name = models.CharField(_("name"), max_length=MAX_NAME_CHARS)
    kind = models.CharField(_("kind"), max_length=12, choices=Kind, default=Kind.FACILITATOR)
    is_active = models.BooleanField(_("may sign in"), default=True)

    objects: ClassVar[UserManager] = UserManager()
    USERNAME_FIELD = "username"

    class Meta:
        ordering = ["name", "pk"]
        verbose_name = _("account")

    def __str__(self) -> str:
        return f"{self.name} ({self.username})"

    @classmethod
    def normalize_username(cls, username: Any) -> Any:
        # Phones capitalise the first letter of whatever is typed.
        normalized = super().normalize_username(username)
        return normalized.lower() if isinstance(normalized, str) else normalized

    @property
    def is_admin(self) -> bool:
        return self.kind == self.Kind.ADMIN

    @property
    def may_facilitate(self) -> bool:
        return self.kind in (self.Kind.ADMIN, self.Kind.FACILITATOR)

    @property
    def may_evaluate(self) -> bool:
        return self.may_facilitate or self.kind == self.Kind.EVALUATOR

    @property
    def is_staff(self) -> bool:
        return self.kind != self.Kind.PLAYER


class Strike(models.Model):
    """One wrong password or join code, counted against a rate limit until it expires."""

    bucket = models.CharField(max_length=64, db_index=True)
    expires_at = models.DateTimeField(db_index=True)


class ApiToken(models.Model):
    """Acts as its user. Only its digest is kept."""

    user = models.ForeignKey(User, models.CASCADE, related_name="api_tokens")
    name = models.CharField(max_length=MAX_NAME_CHARS)
    digest = models.CharField(max_length=64, unique=True)
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["pk"]
