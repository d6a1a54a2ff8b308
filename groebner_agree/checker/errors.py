"""The root exception, and the checker's way of refusing."""


class Error(Exception):
    """The base of every exception that groebner-agree raises on purpose."""


class InvalidCertificate(Error):
    """The certificate was not accepted. The message says which step failed."""


def require(holds: object, otherwise: str) -> None:
    """Refuse the certificate unless `holds`. Unlike `assert`, this survives `python -O`."""
    if not holds:
        raise InvalidCertificate(otherwise)
