# From the top of the repository: docker build -f docker/Dockerfile -t qga .
FROM python:3.11-slim AS build
RUN python -m venv /opt/qga
ENV PATH=/opt/qga/bin:$PATH
COPY . /source
RUN pip install --no-cache-dir /source
RUN hf download Xenova/all-MiniLM-L6-v2 tokenizer.json onnx/model_quantized.onnx --revision 751bff37182d3f1213fa05d7196b954e230abad9 --local-dir /opt/model
RUN chmod -R a+rX /opt/model

# The upstream of compose.proxy.yaml, of the same series as the library that writes its store.
FROM python:3.11-slim AS oxigraph
RUN pip install --no-cache-dir "oxigraph>=0.5,<0.6"
USER 10001

FROM python:3.11-slim
RUN useradd --uid 10001 --create-home qga && install -d -o qga -g qga /db
COPY --from=build /opt/qga /opt/qga
COPY --from=build /opt/model /opt/model
COPY docker/if-changed /usr/local/bin/
ENV PATH=/opt/qga/bin:$PATH
ENV QGA_MODEL=/opt/model QGA_DB=/db QGA_HOST=0.0.0.0 QGA_PORT=7878
USER 10001
WORKDIR /home/qga
VOLUME /db
EXPOSE 7878
HEALTHCHECK --start-period=60s CMD ["python", "-c", "import http.client, os; c = http.client.HTTPConnection('127.0.0.1', os.environ['QGA_PORT']); c.request('GET', '/health'); exit(c.getresponse().status != 200)"]
CMD ["qga-serve"]
