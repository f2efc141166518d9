web: gunicorn 'dashboard.app:create_server()' --bind ${HOST:-0.0.0.0}:${PORT:-8050} --workers ${WEB_CONCURRENCY:-2} --threads 4
