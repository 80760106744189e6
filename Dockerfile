# Any image with Go 1.26, a shell and CA certificates in Debian's place will do.
ARG BUILDER=docker.io/library/golang:1.26

FROM ${BUILDER} AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
ARG VERSION
RUN CGO_ENABLED=0 go build -trimpath -ldflags "-s -w -X meterbook/jobs/commands.release=${VERSION}" -o /image/usr/local/bin/meterbook . \
 && install -D -m 644 /etc/ssl/certs/ca-certificates.crt /image/etc/ssl/certs/ca-certificates.crt \
 && install -d -m 1777 /image/tmp \
 && install -d /empty

FROM scratch
COPY --from=build /image /
COPY --from=build --chown=65532:65532 /empty /data
USER 65532:65532
WORKDIR /data
VOLUME /data
ENV PATH=/usr/local/bin METERBOOK_DATABASE=/data/meterbook.db METERBOOK_LISTEN=:8080
EXPOSE 8080
HEALTHCHECK --interval=30s --timeout=10s --start-period=60s CMD ["meterbook", "ready"]
ENTRYPOINT ["meterbook"]
CMD ["serve"]
