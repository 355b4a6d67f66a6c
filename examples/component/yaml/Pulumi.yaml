name: component-yaml
runtime: yaml
description: Uses the HCL component from Pulumi YAML. Run `pulumi install` first.
packages:
  acme-net: ../acme-net

# pulumi config set --secret vpnKey <value>
config:
  vpnKey:
    type: string
    secret: true

resources:
  main:
    type: acme-net:Network
    properties:
      addressPlan:
        baseCidr: 10.0.0.0/16
      vpnKey: ${vpnKey}
  server:
    type: pulumi:index:Stash
    properties:
      input: ${main.subnetCidrs[1]}

outputs:
  serverSubnet: ${server.output}
  vpn: ${main.vpn}
