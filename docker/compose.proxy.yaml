# A proxy in front of Oxigraph:  DUMP=/path/to/dump.ttl docker compose -f docker/compose.proxy.yaml up
# DUMP is one Turtle or N-Triples file. Without it, the sample graph is served.
name: qga-proxy

x-qga: &qga
  build:
    context: ..
    dockerfile: docker/Dockerfile

services:
  oxigraph-load:
    image: oxigraph/oxigraph
    command: [load, --location, /data, --file, /dump.ttl]
    volumes:
      - ${DUMP:-../plugin/qga_plugin/sample.ttl}:/dump.ttl:ro
      - store:/data

  oxigraph:
    image: oxigraph/oxigraph
    command: [serve-read-only, --location, /data, --bind, "0.0.0.0:7878", --union-default-graph]
    depends_on:
      oxigraph-load:
        condition: service_completed_successfully
    volumes:
      - store:/data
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
  store:
