FROM python:3.13-slim AS build
COPY . /source
RUN python -m venv /opt/stook && /opt/stook/bin/pip install --no-cache-dir '/source[postgres,celery,saxon]'

FROM python:3.13-slim
COPY --from=build /opt/stook /opt/stook
RUN useradd --system --uid 10001 --create-home --home-dir /data stook
ENV PATH=/opt/stook/bin:$PATH
USER stook
WORKDIR /data
VOLUME /data
EXPOSE 8000
HEALTHCHECK --interval=30s --start-period=30s \
    CMD ["python", "-c", "import urllib.request; urllib.request.urlopen('http://127.0.0.1:8000/healthz', timeout=10)"]
ENTRYPOINT ["stook"]
CMD ["serve", "--host", "0.0.0.0"]
