# Meterbook on PostgreSQL. From the repository's root:
#   POSTGRES_PASSWORD=... docker compose -p meterbook -f docs/compose.yaml up
# A variable with no value here is passed on from the shell or an .env file, if it is set there.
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
      # Encrypts the stored secrets. Make one with openssl rand -base64 32, and keep it apart from the backups.
      METERBOOK_SECRET_KEY:
      # Behind a reverse proxy. One on the host arrives from the Compose network's gateway, not from 127.0.0.1:
      # docker network inspect meterbook_default shows that address.
      METERBOOK_TRUSTED_PROXIES:
      # Without the first two, no mail is sent.
      METERBOOK_SMTP:
      METERBOOK_MAIL_FROM:
      METERBOOK_MAIL_REPLY_TO:
      METERBOOK_SMTP_AUTH:
      METERBOOK_SMTP_HELO:
      METERBOOK_SMTP_OAUTH_TOKEN_URL:
      METERBOOK_SMTP_OAUTH_CLIENT_ID:
      METERBOOK_SMTP_OAUTH_CLIENT_SECRET:
      METERBOOK_SMTP_OAUTH_SCOPE:
      METERBOOK_SMTP_OAUTH_REFRESH_TOKEN:
      # Folders must be under /data, or they are lost with the container. Backups are for SQLite.
      METERBOOK_BACKUP_DIR:
      METERBOOK_BACKUP_EVERY:
      METERBOOK_BACKUP_KEEP:
      METERBOOK_ARCHIVE_DIR:
      METERBOOK_ARCHIVE_AFTER:
      # Your own translations. Mount their folder too, for example with "./locales:/locales:ro" under volumes.
      METERBOOK_LOCALES:
      # Further fonts for PDFs, in a folder that is mounted in the same way.
      METERBOOK_FONTS:
      METERBOOK_SANDBOX:
      METERBOOK_METRICS_LISTEN:
      METERBOOK_LOG_FORMAT:
      METERBOOK_LOG_LEVEL:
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
