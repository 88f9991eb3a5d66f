FROM python:3.11-slim

ENV PANELMAP_HOME=/var/lib/panelmap NUMBA_CACHE_DIR=/var/cache/panelmap PYTHONUNBUFFERED=1
WORKDIR /src
COPY requirements.txt .
RUN pip install --no-cache-dir -r requirements.txt
COPY . .
RUN pip install --no-cache-dir --no-deps .
RUN useradd --system --create-home panelmap
RUN install -d -o panelmap -m 700 "$PANELMAP_HOME" "$NUMBA_CACHE_DIR"

USER panelmap
WORKDIR /home/panelmap
RUN python -c "from analysis.core.sparse import warm_up; warm_up()"

VOLUME /var/lib/panelmap
EXPOSE 8050
HEALTHCHECK --interval=30s --timeout=5s --start-period=15s \
    CMD ["python", "-c", "import urllib.request as r; r.urlopen('http://127.0.0.1:8050/healthz', timeout=4)"]
CMD ["panelmap", "serve", "--host", "0.0.0.0", "--port", "8050", "--no-browser"]
