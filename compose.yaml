# Untested: this file has not been run through a Docker engine.
services:
  quiet-hours:
    build: .
    # Reaps the embedded database's processes.
    init: true
    restart: unless-stopped
    stop_grace_period: 15s
    shm_size: 256m
    ports:
      - 127.0.0.1:3000:3000
    environment:
      PUBLIC_URL: ${PUBLIC_URL:-http://localhost:3000}
      TRUST_PROXY: ${TRUST_PROXY:-}
    volumes:
      - data:/data

volumes:
  data:
