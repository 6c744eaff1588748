"""Against a real OpenID Connect provider on loopback."""

import pytest
import requests
from authlib.integrations.django_client import DjangoOAuth2App
from oidc_provider_mock import run_server_in_thread

from tests.support.server import free_port
from tests.support.world import Browser, make_user

ADDRESS = "duty.officer@example.org"


@pytest.fixture(scope="module")
def provider():
    with run_server_in_thread() as server:
        yield f"http://localhost:{server.server_port}"


@pytest.fixture
def browser(db, settings, provider, monkeypatch):
    monkeypatch.setenv("AUTHLIB_INSECURE_TRANSPORT", "1")
    monkeypatch.setenv("NO_PROXY", "localhost,127.0.0.1")
    settings.OIDC_ISSUER, settings.OIDC_NAME = provider, "County sign-in"
    settings.OIDC_CLIENT_ID, settings.OIDC_CLIENT_SECRET = "drillhall", "secret"
    return Browser(HTTP_HOST="localhost")


def way_back(browser, provider, start="/login/sso/", **claims):
    requests.put(f"{provider}/users/7", json={"email": ADDRESS, "email_verified": True} | claims)
    asking = browser.get(start).headers["Location"]
    assert "code_challenge=" in asking and "nonce=" in asking
    return requests.post(asking, {"sub": "7"}, allow_redirects=False).headers["Location"]


def test_staff_sign_in_and_reach_the_page_they_wanted(browser, provider):
    make_user(ADDRESS, "admin")
    assert 'href="/login/sso/?next=' in browser.page("/login/?next=/accounts/")
    back = way_back(browser, provider, "/login/sso/?next=/accounts/", email=ADDRESS.upper())
    assert browser.get(back).headers["Location"] == "/accounts/"
    assert ADDRESS in browser.page("/accounts/")


@pytest.mark.parametrize(
    ("kind", "claims", "cause"),
    [
        ("player", {}, "no staff account"),
        ("admin", {"email": "other@example.org"}, "no staff account"),
        ("admin", {"email_verified": False}, "not verified"),
    ],
)
def test_only_a_verified_address_with_a_staff_account_gets_in(
    browser, provider, kind, claims, cause
):
    make_user(ADDRESS, kind)
    assert cause in browser.get(way_back(browser, provider, **claims)).text
    assert "_auth_user_id" not in browser.session


def test_an_answer_meant_for_another_browser_is_refused(browser, provider):
    make_user(ADDRESS, "admin")
    assert Browser(HTTP_HOST="localhost").get(way_back(browser, provider)).status_code == 403


def test_a_provider_that_is_down_or_not_set_up_leaves_passwords(browser, settings):
    settings.OIDC_ISSUER = f"http://127.0.0.1:{free_port()}"
    assert "sign in with your password" in browser.get("/login/sso/").text
    settings.OIDC_ISSUER = ""
    assert browser.get("/login/sso/").status_code == 404
    assert "/login/sso/" not in browser.page("/login/")


def signs_in(browser, provider, **claims):
    return browser.get(way_back(browser, provider, **claims)).headers.get("Location") == "/"


@pytest.fixture
def tamper(monkeypatch):
    """Changes what the provider's token endpoint answers."""
    send = requests.Session.send

    def install(change):
        def tampered(session, request, **options):
            if not request.url.endswith("/token"):
                return send(session, request, **options)
            return change(request, lambda: send(session, request, **options))

        monkeypatch.setattr(requests.Session, "send", tampered)

    return install


def reply(status, content):
    response = requests.Response()
    response.status_code, response._content = status, content
    return response


def test_a_token_like_entras_has_no_word_on_verification(browser, provider):
    make_user(ADDRESS, "admin")
    for claims, status in [({"xms_edov": False}, 403), ({}, 302)]:
        requests.put(f"{provider}/users/8", json={"email": ADDRESS, **claims})
        asking = browser.get("/login/sso/").headers["Location"]
        back = requests.post(asking, {"sub": "8"}, allow_redirects=False).headers["Location"]
        assert browser.get(back).status_code == status


@pytest.mark.parametrize("is_verified", [True, False])
def test_a_short_token_like_oktas_is_filled_from_userinfo(
    browser, provider, monkeypatch, caplog, is_verified
):
    make_user(ADDRESS, "admin")
    parse = DjangoOAuth2App.parse_id_token

    def short(*arguments, **options):
        return {"sub": parse(*arguments, **options)["sub"]}

    monkeypatch.setattr(DjangoOAuth2App, "parse_id_token", short)
    assert signs_in(browser, provider, email_verified=is_verified) == is_verified
    assert ("has not verified" in caplog.text) != is_verified


def test_a_provider_that_wants_the_secret_in_the_body(browser, provider, tamper):
    make_user(ADDRESS, "admin")
    refusal = reply(401, b'{"error": "invalid_client"}')
    tamper(lambda request, send: send() if "client_secret=" in str(request.body) else refusal)
    assert signs_in(browser, provider)


@pytest.mark.parametrize("content", [b"", b"{}", b"null", b"<html>"])
def test_an_empty_reply_is_explained_and_logged(browser, provider, tamper, caplog, content):
    tamper(lambda request, send: reply(200, content))
    assert browser.get(way_back(browser, provider)).status_code == 403
    assert "Single sign-on failed" in caplog.text


def test_an_address_with_an_apostrophe(browser, provider):
    account = {"name": "Duty", "username": "o'neill@example.org", "kind": "admin", "is_active": 1}
    Browser(make_user("admin", "admin")).do("/accounts/new/", account)
    assert signs_in(browser, provider, email="O'Neill@example.org")


def test_under_lan_the_provider_sends_the_browser_back_to_where_it_was(browser, provider, settings):
    settings.LAN_ADDRESSES = ["192.168.8.20"]
    assert way_back(browser, provider).startswith("http://localhost/")
