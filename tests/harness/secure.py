"""TLS and tokens for a site. A token's secret is `secret-` and its name."""
import hashlib
import subprocess

import grpc

TOKENS = {"root": ("admin emergency", ""), "night": ("dispatcher high", ""),
          "guest": ("listener normal", ""), "edge": ("gateway normal", ""),
          "north": ("service emergency", "zones=north"),
          "south": ("service emergency", "zones=south")}


def write_tokens(site, names):
    (site.folder / "tokens").write_text("".join(
        f"{name} {rights} {hashlib.sha256(f'secret-{name}'.encode()).hexdigest()} {more}\n"
        for name, (rights, more) in TOKENS.items() if name in names))


def secure(site):
    """Only the config-store has a tokens file."""
    folder = site.folder
    subprocess.run(["openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt",
                    "ec_paramgen_curve:P-256", "-nodes", "-subj", "/CN=test", "-addext",
                    "subjectAltName=IP:127.0.0.1", "-keyout", folder / "key", "-out",
                    folder / "cert"], check=True, capture_output=True)
    for name in TOKENS:
        (folder / name).write_text(f"secret-{name}\n")
    write_tokens(site, TOKENS)
    site.store.arguments += ["--tokens", folder / "tokens"]
    for service in site.services:
        service.arguments += ["--tls-cert", folder / "cert", "--tls-key", folder / "key"]
    for zone, services in site.zones.items():
        for program, service in services.items():
            token = folder / ("edge" if program.endswith("-gateway") else zone)
            service.arguments += ["--tls-ca", folder / "cert", "--token-file", token]
    site.environment |= {"PENTONE_TLS_CA": str(folder / "cert"),
                         "PENTONE_TOKEN_FILE": str(folder / "root")}


def sign_in(site, secret):
    site.credentials = grpc.ssl_channel_credentials((site.folder / "cert").read_bytes())
    if secret:
        site.credentials = grpc.composite_channel_credentials(
            site.credentials, grpc.access_token_call_credentials(secret))
