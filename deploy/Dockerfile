# From the repository's root: docker build -f deploy/Dockerfile -t fairwire .
FROM python:3.13-slim
COPY pyproject.toml README.md LICENSE /src/
COPY fairwire /src/fairwire
RUN pip install --no-cache-dir /src && rm -r /src && useradd fairwire
USER fairwire
ENTRYPOINT ["fairwire"]
CMD ["demo"]
