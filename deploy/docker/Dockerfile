# From the project's root: docker build -f deploy/docker/Dockerfile -t esrp .
FROM maven:3.9-eclipse-temurin-17 AS build
WORKDIR /src
COPY . .
RUN mvn -B -q -Dmaven.test.skip -pl deploy -am package \
    && mkdir /opt/esrp \
    && tar -xzf deploy/target/esrp-*.tar.gz --strip-components=1 -C /opt/esrp

# A JDK, not a JRE: the mapping cache needs the jdk.compiler module.
FROM eclipse-temurin:17-jdk
# GDAL reads shapefiles, file geodatabases and projected maps.
RUN apt-get update \
    && apt-get install -y --no-install-recommends gdal-bin \
    && rm -rf /var/lib/apt/lists/*
COPY --from=build /opt/esrp /opt/esrp
RUN useradd --system --uid 10001 --user-group esrp \
    && install -d -o esrp -g esrp /var/lib/esrp \
    && ln -s /opt/esrp/bin/esrp /usr/local/bin/esrp \
    && esrp prepare
USER 10001
ENV STATE_DIRECTORY=/var/lib/esrp
VOLUME /var/lib/esrp
EXPOSE 5060/udp 5060/tcp 5061/tcp 9090/tcp
ENTRYPOINT ["esrp"]
CMD ["run", "--config", "/etc/esrp/esrp.yaml"]
