# Meterbook on PostgreSQL. From the repository's root:
#   POSTGRES_PASSWORD=... docker compose -p meterbook -f docs/compose.yaml up
# For SQLite, remove the database service, depends_on, METERBOOK_DATABASE and PGPASSWORD.

services:
  meterbook:
    build: ..
    restart: unless-stopped
    stop_grace_period: 30s
    ports: ["127.0.0.1:8080:8080"]
    environment:
      METERBOOK_PUBLIC_URL: ${METERBOOK_PUBLIC_URL:-http://localhost:8080}
      METERBOOK_DATABASE: postgres://meterbook@database/meterbook
      PGPASSWORD: ${POSTGRES_PASSWORD:?choose a password}
    volumes: ["data:/data"]
    depends_on:
      database: {condition: service_healthy}

  database:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: meterbook
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?choose a password}
    volumes: ["postgres:/var/lib/postgresql/data"]
    healthcheck:
      test: ["CMD", "pg_isready", "--host=127.0.0.1", "--username=meterbook"]
      interval: 5s

volumes:
  data:
  postgres:
