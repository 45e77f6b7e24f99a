FROM python:3.11-slim-bookworm

RUN apt-get update \
    && apt-get install -y --no-install-recommends \
        curl libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0 \
    && rm -rf /var/lib/apt/lists/*

COPY . /source
RUN pip install --no-cache-dir -c /source/constraints.txt '/source[s3]' \
    && useradd --create-home jangbu \
    && install -d -o jangbu -m 700 /data

USER jangbu
WORKDIR /home/jangbu
ENV JANGBU_DATA_DIR=/data JANGBU_PRODUCTION=1 PYTHONUNBUFFERED=1
VOLUME /data
EXPOSE 8000
CMD ["jangbu", "web", "--host", "0.0.0.0", "--port", "8000"]
