# Untested: this file has not been run through a Docker engine.
FROM node:20-bookworm-slim AS package
WORKDIR /source
COPY . .
RUN npm pack --pack-destination /tmp

FROM node:20-bookworm-slim
WORKDIR /opt/quiet-hours
RUN --mount=from=package,source=/tmp,target=/package \
    npm install --no-audit --no-fund /package/quiet-hours-*.tgz && npm cache clean --force && install -d -o node /data
ENV PATH=/opt/quiet-hours/node_modules/.bin:$PATH HOST=0.0.0.0 DATA_DIR=/data
USER node
VOLUME /data
EXPOSE 3000
HEALTHCHECK CMD ["node", "-e", "fetch('http://127.0.0.1:3000/readyz').then((reply) => process.exit(reply.ok ? 0 : 1))"]
ENTRYPOINT ["quiet-hours"]
CMD ["start"]
