name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

env:
  DOTNET_CLI_TELEMETRY_OPTOUT: true
  DOTNET_NOLOGO: true

jobs:
  build:
    runs-on: ubuntu-24.04
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-dotnet@v4
        with:
          global-json-file: global.json
      - run: .ci/run

  sql-server:
    name: Contract tests on SQL Server
    # Set this repository variable to the full name of Microsoft's mssql/server image, with its tag.
    if: ${{ vars.SQL_SERVER_IMAGE != '' }}
    runs-on: ubuntu-24.04
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-dotnet@v4
        with:
          global-json-file: global.json

      # A service container would start before any step could make its password.
      - name: Start SQL Server
        env:
          IMAGE: ${{ vars.SQL_SERVER_IMAGE }}
        run: |
          # The prefix meets the server's rule for complexity.
          password="Aa1_$(openssl rand -hex 16)"
          echo "::add-mask::$password"
          export MSSQL_SA_PASSWORD="$password" SQLCMDPASSWORD="$password"
          docker run --detach --name sql --publish 127.0.0.1:1433:1433 \
            --env ACCEPT_EULA=Y --env MSSQL_SA_PASSWORD --env SQLCMDPASSWORD "$IMAGE"

          timeout 180 bash -c 'until docker exec sql /opt/mssql-tools18/bin/sqlcmd -C -b -S 127.0.0.1 -U sa \
            -Q "IF DB_ID(N'\''volley'\'') IS NULL CREATE DATABASE volley"; do sleep 3; done'
          echo "SQLVOLLEY_TEST_CONNECTION=Server=127.0.0.1,1433;Database=volley;User ID=sa;Password=$password;TrustServerCertificate=True" >> "$GITHUB_ENV"

      - name: Test writes
        run: dotnet test tests/SqlVolley.ContractTests --configuration Release
      - name: Test reads
        if: ${{ !cancelled() && env.SQLVOLLEY_TEST_CONNECTION != '' }}
        run: dotnet test tests/SqlVolley.Reading.Tests --configuration Release
      - name: Show the server's log
        if: failure()
        run: docker logs sql
