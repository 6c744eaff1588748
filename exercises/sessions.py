"""Django's sessions in the database, read by a prepared query."""

from datetime import datetime

from django.contrib.sessions.backends import db
from django.contrib.sessions.models import Session
from django.db.models import QuerySet
from django.utils import timezone

from exercises.queries.prepared import prepared


@prepared
def _unexpired(key: str | None, now: datetime) -> QuerySet[Session]:
    return Session.objects.filter(session_key=key, expire_date__gt=now)


class SessionStore(db.SessionStore):
    """Sessions are signed with the name of this class, so it must stay that of Django's."""

    def _get_session_from_db(self) -> Session | None:
        for session in _unexpired(self.session_key, timezone.now()):
            return session
        self._session_key = None
        return None
