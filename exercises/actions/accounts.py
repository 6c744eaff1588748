from django.db import transaction
from django.utils.translation import gettext as _

from exercises.engine.refusal import Refusal
from exercises.models import User
from exercises.queries.accounts import setup_token
from exercises.registry import activities


@transaction.atomic
def create_first_admin(*, name: str, username: str, password: str) -> User:
    if setup_token() is None:
        raise Refusal(_("The admin account has already been created. Sign in with it."))
    return User.objects.create_superuser(username, password, name=name)


def set_password(user: User, password: str) -> None:
    user.set_password(password)
    user.save(update_fields=["password"])


@transaction.atomic
def save_account(user: User) -> User:
    """Create or change an account. A new one has no password until its holder chooses one."""
    admins = User.objects.select_for_update().filter(kind=User.Kind.ADMIN, is_active=True)
    if [admin.pk for admin in admins] == [user.pk] and not (user.is_admin and user.is_active):
        raise Refusal(_("This is the only admin. Make someone else an admin first."))
    if user.pk is None:
        user.set_unusable_password()
    user.save()
    return user


@transaction.atomic
def delete_account(admin: User, user: User) -> None:
    """Its exercises pass to the admin, and its name stays in the logs of past runs."""
    if user == admin:
        raise Refusal(_("You cannot delete the account that you are signed in with."))
    user.owned_exercises.update(owner=admin)
    for activity in activities():
        activity.transfer_ownership(user, admin)
    user.delete()
