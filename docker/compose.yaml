# The embedded store:  DUMPS=/path/to/dumps docker compose -f docker/compose.yaml up
# DUMPS is a file or a folder. Without it, the sample graph is served.
name: qga

x-qga: &qga
  build:
    context: ..
    dockerfile: docker/Dockerfile

services:
  load:
    <<: *qga
    command: [qga-load, /dumps]
    healthcheck:
      disable: true
    volumes:
      - ${DUMPS:-../plugin/qga_plugin/sample.ttl}:/dumps:ro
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
