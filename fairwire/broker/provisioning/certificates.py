"""A private certificate authority. Everything goes in and out as PEM text."""

import ipaddress
from collections.abc import Sequence
from datetime import UTC, datetime, timedelta
from typing import Any, NamedTuple

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.x509.oid import ExtendedKeyUsageOID, NameOID

_LIFETIME = timedelta(days=5 * 365)


class Identity(NamedTuple):
    certificate: str
    key: str


def issue(
    name: str,
    authority: Identity | None = None,
    hosts: Sequence[str] = (),
    *,
    also_client: bool = False,
) -> Identity:
    """With no `authority`, a new one; with `hosts`, a server's identity; otherwise a client's."""
    key = ec.generate_private_key(ec.SECP256R1())
    subject = x509.Name([x509.NameAttribute(NameOID.COMMON_NAME, name[:64])])
    signer: Any = key
    issuer = subject
    if authority:
        signer = serialization.load_pem_private_key(authority.key.encode(), None)
        issuer = x509.load_pem_x509_certificate(authority.certificate.encode()).subject
    now, is_authority = datetime.now(UTC), authority is None
    usage = x509.KeyUsage(
        True, False, False, False, False, is_authority, is_authority, False, False
    )
    builder = (
        x509.CertificateBuilder(issuer, subject, key.public_key(), x509.random_serial_number())
        .not_valid_before(now - timedelta(days=1))  # clocks differ
        .not_valid_after(now + _LIFETIME)
        .add_extension(x509.BasicConstraints(is_authority, 0 if is_authority else None), True)
        # Python 3.13 refuses a chain without these three.
        .add_extension(usage, True)
        .add_extension(x509.SubjectKeyIdentifier.from_public_key(key.public_key()), False)
        .add_extension(
            x509.AuthorityKeyIdentifier.from_issuer_public_key(signer.public_key()), False
        )
    )
    if authority:
        purposes = [ExtendedKeyUsageOID.SERVER_AUTH] * bool(hosts)
        purposes += [ExtendedKeyUsageOID.CLIENT_AUTH] * (also_client or not hosts)
        builder = builder.add_extension(x509.ExtendedKeyUsage(purposes), False)
    if hosts:
        builder = builder.add_extension(x509.SubjectAlternativeName(map(_host, hosts)), False)
    pem = serialization.Encoding.PEM
    return Identity(
        builder.sign(signer, hashes.SHA256()).public_bytes(pem).decode(),
        key.private_bytes(
            pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
        ).decode(),
    )


def _host(host: str) -> x509.GeneralName:
    try:
        return x509.IPAddress(ipaddress.ip_address(host))
    except ValueError:
        return x509.DNSName(host)
