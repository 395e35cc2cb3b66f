# The embedded store:  DUMPS=path/to/dumps docker compose up
# DUMPS is a file or a folder. Without it, the sample graph is served.
name: qga

x-qga: &qga
  build:
    context: .
    dockerfile: docker/Dockerfile

services:
  load:
    <<: *qga
    command: [if-changed, /dumps, /db/.loaded, qga-load, --replace, /dumps]
    healthcheck:
      disable: true
    volumes:
      - type: bind
        source: ${DUMPS:-${DUMP:-plugin/qga_plugin/sample.ttl}}
        target: /dumps
        read_only: true
        bind:
          create_host_path: false
      - db:/db

  qga:
    <<: *qga
    command: [qga-serve]
    depends_on:
      load:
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
