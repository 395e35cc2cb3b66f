# A proxy in front of Oxigraph:  DUMPS=path/to/dumps docker compose -f docker/compose.proxy.yaml up
# DUMPS is a file or a folder. Without it, the sample graph is served.
name: qga-proxy

x-qga: &qga
  build:
    context: ..
    dockerfile: docker/Dockerfile

services:
  # qga-load makes an Oxigraph store too, and gets past the bad lines at which Oxigraph's own loader stops.
  oxigraph-load:
    extends:
      file: ../compose.yaml
      service: load
    volumes:
      - oxigraph:/db

  oxigraph:
    build:
      context: ..
      dockerfile: docker/Dockerfile
      target: oxigraph
    command:
      - sh
      - -c
      - exec oxigraph serve-read-only --location /db/generation-*/store --bind 0.0.0.0:7878 --union-default-graph
    depends_on:
      oxigraph-load:
        condition: service_completed_successfully
    volumes:
      - oxigraph:/db
    restart: unless-stopped

  index:
    <<: *qga
    command: [qga-load, --replace, --endpoint, "http://oxigraph:7878/query"]
    depends_on:
      oxigraph:
        condition: service_started
    healthcheck:
      disable: true
    volumes:
      - db:/db

  qga:
    <<: *qga
    command: [qga-serve]
    depends_on:
      index:
        condition: service_completed_successfully
    volumes:
      - db:/db:ro
    ports:
      - 127.0.0.1:7878:7878
    restart: unless-stopped
    # Time for the queries in hand to finish.
    stop_grace_period: 50s

volumes:
  db:
  oxigraph:
