# A department's server: two web servers behind one address, a job worker, and Redis.
#   PANELMAP_PASSWORD=... REDIS_PASSWORD=... docker compose up --build
# Put HTTPS in front of it before you publish the port beyond this machine.

x-panelmap: &panelmap
  build: .
  restart: unless-stopped
  depends_on: [redis]
  environment:
    PANELMAP_REDIS_URL: redis://:${REDIS_PASSWORD:?use letters and digits}@redis:6379/0
    PANELMAP_PASSWORD: ${PANELMAP_PASSWORD:?choose a password for the analysts}
    PANELMAP_HOSTS: ${PANELMAP_HOSTS:-localhost}

services:
  proxy:
    image: caddy:2
    restart: unless-stopped
    command: caddy reverse-proxy --from :8050 --to web-1:8050 --to web-2:8050
    depends_on: [web-1, web-2]
    ports: ["127.0.0.1:8050:8050"]
  web-1: *panelmap
  web-2: *panelmap
  worker:
    <<: *panelmap
    command: [panelmap, worker]
    healthcheck: { disable: true }
  redis:
    image: redis:7
    restart: unless-stopped
    # Uploads are on disk before the page hears of them. Only results expire, so only they are evicted.
    command: >-
      redis-server --requirepass ${REDIS_PASSWORD:?use letters and digits}
      --appendonly yes --appendfsync always --maxmemory 6gb --maxmemory-policy volatile-lru
    volumes: ["studies:/data"]

volumes:
  studies:
