# PostgreSQL, a head and its workers on one machine. From this folder:
#
#   export POSTGRES_PASSWORD=... SWEEP=/path/to/sweep.conf
#   docker compose build && docker compose up --detach

services:
  postgres:
    image: postgres:15
    environment:
      POSTGRES_USER: lvcluster
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?choose a password for the journal}
    healthcheck:
      # Over TCP, because the server that sets up a new database listens only on its socket.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=lvcluster]
      interval: 2s
      retries: 60
    volumes:
      - journal:/var/lib/postgresql/data
    restart: on-failure

  certs:
    image: lvcluster
    build:
      context: ../..
      dockerfile: deploy/container/Dockerfile
    entrypoint: [sh, -c, test -f /tls/ca.pem || lvcluster certs /tls]
    volumes:
      - tls:/tls

  head:
    image: lvcluster
    command: [run, /sweep.conf, --out, /results/sweep, --threads, "0", --listen, "head:7400", --tls, /tls]
    environment:
      LVCLUSTER_JOURNAL: postgresql://lvcluster@postgres/lvcluster
      # Apart from the address, the password needs no escaping.
      PGPASSWORD: ${POSTGRES_PASSWORD}
    volumes:
      - ${SWEEP:?give the sweep file's absolute path}:/sweep.conf:ro
      - results:/results
      - tls:/tls:ro
    depends_on:
      postgres: { condition: service_healthy }
      certs: { condition: service_completed_successfully }
    restart: on-failure:10
    # A stop goes on for as long as checkpoints make progress.
    stop_grace_period: 30m

  worker:
    image: lvcluster
    command: [worker, --join, "head:7400", --tls, /tls]
    volumes:
      - tls:/tls:ro
    # So workers stop first, while the head can still take checkpoints.
    depends_on:
      head: { condition: service_started }
    deploy:
      replicas: ${WORKERS:-2}
      resources:
        # A worker sizes its threads and memory by these.
        limits:
          cpus: ${WORKER_CPUS:-2}
          memory: ${WORKER_MEMORY:-2G}
    restart: on-failure:10
    stop_grace_period: 30m

volumes:
  journal:
  results:
  tls:
