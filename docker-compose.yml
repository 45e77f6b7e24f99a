# Put POSTGRES_PASSWORD, JANGBU_SECRET_KEY and JANGBU_ALLOWED_HOSTS in a file called .env, then:
#   docker compose up --detach
# The link that creates the first admin is in the log of `migrate`.

x-jangbu: &jangbu
  build: .
  init: true
  restart: unless-stopped
  env_file: .env
  environment:
    DATABASE_URL: postgres://jangbu:${POSTGRES_PASSWORD:?set it in .env}@postgres:5432/jangbu
    REDIS_URL: redis://redis:6379/0
    JANGBU_SECRET_KEY: ${JANGBU_SECRET_KEY:?set it in .env}
    JANGBU_ALLOWED_HOSTS: ${JANGBU_ALLOWED_HOSTS:?set it in .env}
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
    ports:
      - 127.0.0.1:8000:8000 # For the reverse proxy alone: its X-Forwarded headers are trusted.
    healthcheck:
      test: curl --fail --silent --show-error --noproxy '*' http://127.0.0.1:8000/readyz
      interval: 10s
      timeout: 10s
      start_period: 60s

  worker:
    <<: *jangbu
    command: jangbu worker
    healthcheck: # Passes while any worker's heartbeat is heard.
      test: curl --fail --silent --show-error --noproxy '*' http://web:8000/healthz
      interval: 10s
      timeout: 10s
      start_period: 60s

  beat:
    <<: *jangbu
    command: jangbu beat

  postgres:
    image: postgres:17
    restart: unless-stopped
    shm_size: 512mb # Parallel queries outgrow Docker's 64 MB.
    environment:
      POSTGRES_USER: jangbu
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      test: pg_isready -h 127.0.0.1 -p 5432 -U jangbu
      interval: 2s
      retries: 30

  redis:
    image: redis:7
    restart: unless-stopped
    healthcheck:
      test: redis-cli -h 127.0.0.1 -p 6379 ping
      interval: 2s
      retries: 30

volumes:
  data:
  postgres:
