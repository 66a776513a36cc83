# From the repository's root: docker build -f deploy/container/Dockerfile -t lvcluster .

FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
WORKDIR /source
COPY . .
RUN dotnet publish src/LVCluster.Cli -c Release -o /opt/lvcluster --use-current-runtime --no-self-contained -p:RunAnalyzers=false

FROM mcr.microsoft.com/dotnet/runtime:10.0
COPY --from=build /opt/lvcluster /opt/lvcluster
# A new volume takes its owner from the folder that it covers. 1654 is the base image's user "app".
RUN install -d -o 1654 -g 1654 /results /tls
ENV PATH=/opt/lvcluster:$PATH
USER 1654:1654
ENTRYPOINT ["lvcluster"]
