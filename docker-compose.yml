# Put POSTGRES_PASSWORD and JANGBU_SECRET_KEY in a file called .env, then: docker compose up
# The link that creates the first admin is in the log of `migrate`.

x-jangbu: &jangbu
  build: .
  restart: unless-stopped
  env_file: .env
  environment:
    DATABASE_URL: postgres://jangbu:${POSTGRES_PASSWORD:?set it in .env}@postgres/jangbu
    REDIS_URL: redis://redis:6379/0
    JANGBU_SECRET_KEY: ${JANGBU_SECRET_KEY:?set it in .env}
  volumes:
    - data:/data
  depends_on:
    migrate:
      condition: service_completed_successfully
    redis:
      condition: service_healthy

services:
  migrate:
    <<: *jangbu
    command: jangbu migrate
    restart: "no"
    depends_on:
      postgres:
        condition: service_healthy

  web:
    <<: *jangbu
    command: jangbu web --host 0.0.0.0 --port 8000
    ports:
      - 127.0.0.1:8000:8000

  worker:
    <<: *jangbu
    command: jangbu worker

  beat:
    <<: *jangbu
    command: jangbu beat

  postgres:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: jangbu
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      test: pg_isready -h 127.0.0.1 -U jangbu
      interval: 2s
      retries: 30

  redis:
    image: redis:7
    restart: unless-stopped
    healthcheck:
      test: redis-cli ping
      interval: 2s
      retries: 30

volumes:
  data:
  postgres:
