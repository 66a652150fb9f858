# A secured broker, two players and a referee. docs/reference/operating.md has the commands.
# Each container gets its own connection file and no other, and runs as the files' owner.
x-party: &party
  build: { context: .., dockerfile: deploy/Dockerfile }
  user: "${OWNER:?set OWNER to the uid:gid of the owner of site/}"
  depends_on: [broker]

services:
  broker:
    image: eclipse-mosquitto:2
    user: "${OWNER}"
    working_dir: /site
    entrypoint: [mosquitto, -c, mosquitto.conf]
    volumes: ["./site/broker:/site:ro"]
    restart: unless-stopped

  ann:
    <<: *party
    command: [agent, --broker, /party.toml, --valuation, /valuation.json]
    volumes: ["./site/parties/ann.toml:/party.toml:ro", "../examples/ann.json:/valuation.json:ro"]

  bob:
    <<: *party
    command: [agent, --broker, /party.toml, --valuation, /valuation.json]
    volumes: ["./site/parties/bob.toml:/party.toml:ro", "../examples/bob.json:/valuation.json:ro"]

  referee:
    <<: *party
    command: [referee, --broker, /party.toml, --protocol, cut-and-choose, -p, ann, -p, bob]
    volumes: ["./site/parties/referee.toml:/party.toml:ro"]
