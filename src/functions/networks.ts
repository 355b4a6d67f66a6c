import { boolValue, stringValue } from "../values/build.ts";
import { BOOL, STRING } from "../values/type.ts";
import {
  define,
  type Functions,
  machineInteger,
  numberParameter,
  STRING_LIST,
  stringList,
  stringParameter,
  textFunction,
  wholeNumber,
} from "./define.ts";
import { FunctionError, QuotingError } from "./function.ts";
import {
  type Address,
  addressCount,
  addressText,
  type Network,
  networkText,
  parseAddress,
  parseNetwork,
  unmapped,
} from "./text/ip-address.ts";

/** Terraform's limit for `cidrsubnets`. */
const MAX_NEW_BITS = 32;

export const networkFunctions: Functions = {
  cidrcontains: define({
    description: "Whether a network contains an address, or all of another network.",
    parameters: [stringParameter("containing_prefix"), stringParameter("contained_ip_or_prefix")],
    returns: BOOL,
    body([prefix, { value: text }]) {
      const [first, last] = extent(readNetwork(prefix.value, 0));
      const address = parseAddress(text);
      const [from, to] = extent(address ? { ...address, prefixLength: address.bits } : readNetwork(text, 1));
      if (first.bits !== from.bits) throw new FunctionError("One argument is IPv4 and the other is IPv6.", 1);
      return boolValue(from.number >= first.number && to.number <= last.number);
    },
  }),

  cidrhost: define({
    description: "The address with a given number in a network. A negative number counts from the end.",
    parameters: [stringParameter("prefix"), numberParameter("hostnum")],
    returns: STRING,
    body([prefix, hostnum]) {
      const host = hostOf(readNetwork(prefix.value, 0), wholeNumber(hostnum.value, 1));
      if (host !== undefined) return stringValue(addressText(host));
      throw new QuotingError(prefix.value, (quoted) => `The network ${quoted} has no host with this number.`, 1);
    },
  }),

  cidrnetmask: textFunction("The mask of an IPv4 network, in dotted form.", ["prefix"], (prefix) => {
    const network = readNetwork(prefix, 0);
    if (unmapped(network).bits !== 32) throw new FunctionError("Only an IPv4 network has a dotted mask.", 0);
    return addressText({ bits: network.bits, number: (1n << BigInt(network.bits)) - addressCount(network) });
  }),

  cidrsubnet: define({
    description: "The subnet with a given number, among those whose prefix is `newbits` longer.",
    parameters: [stringParameter("prefix"), numberParameter("newbits"), numberParameter("netnum")],
    returns: STRING,
    body([prefix, newbits, netnum]) {
      const network = readNetwork(prefix.value, 0);
      return stringValue(networkText(subnetOf(network, machineInteger(newbits, 1), wholeNumber(netnum.value, 2))));
    },
  }),

  cidrsubnets: define({
    description: "Consecutive subnets, each with a prefix that is longer by its `newbits`.",
    parameters: [stringParameter("prefix")],
    variadic: numberParameter("newbits"),
    returns: STRING_LIST,
    body([prefix, ...newbits]) {
      const extensions = newbits.map((bits, index) => machineInteger(bits, index + 1));
      return stringList(consecutiveSubnets(readNetwork(prefix.value, 0), extensions).map(networkText));
    },
  }),
};

function readNetwork(text: string, position: number): Network {
  const network = parseNetwork(text);
  if (network !== undefined) return network;
  throw new QuotingError(text, (quoted) => `${quoted} is not a network like 10.0.0.0/16 or fd00::/48.`, position);
}

function extent(network: Network): [Address, Address] {
  return [unmapped(network), unmapped({ bits: network.bits, number: network.number + addressCount(network) - 1n })];
}

/** Terraform checks only a number's low 64 bits, and for a network like `::ffff:10.0.0.0/120` puts it in the top 32. */
function hostOf(network: Network, index: bigint): Address | undefined {
  const count = addressCount(network);
  if (index < 0n ? index < -count : BigInt.asIntN(64, index) >= count) return undefined;
  const shift = BigInt(network.bits - unmapped(network).bits);
  const number = network.number | ((index < 0n ? index + count : index) << shift);
  return number >> BigInt(network.bits) === 0n ? { bits: network.bits, number } : undefined;
}

function extended(network: Network, newBits: number, position: number): Network {
  const prefixLength = network.prefixLength + newBits;
  if (prefixLength >= 0 && prefixLength <= network.bits) return { ...network, prefixLength };
  throw new FunctionError(`The subnet's prefix must have from 0 to ${network.bits} bits.`, position);
}

function subnetOf(network: Network, newBits: number, index: bigint): Network {
  const subnet = extended(network, newBits, 1);
  // Terraform checks only the size of the number, and only its low 64 bits.
  if (newBits >= 0 && BigInt.asUintN(64, index < 0n ? -index : index) >> BigInt(newBits) > 0n) {
    throw new FunctionError('The subnet number must be below 2 to the power of "newbits".', 2);
  }
  // A negative number sets every bit above it, and the result is printed without its sign.
  const signed = network.number | (index * addressCount(subnet));
  const number = signed < 0n ? -signed : signed;
  if (number >> BigInt(network.bits) > 0n) throw new FunctionError("The subnet number is too large.", 2);
  return { ...subnet, number };
}

function consecutiveSubnets(network: Network, extensions: readonly number[]): Network[] {
  if (extensions.length > 0 && (network.number === 0n || unmapped(network).bits !== network.bits)) {
    throw new FunctionError("A network at address zero, or in ::ffff:0:0/96, can be divided only by cidrsubnet().", 0);
  }
  const end = network.number + addressCount(network);
  let free = network.number;
  return extensions.map((newBits, index) => {
    if (newBits < 1 || newBits > MAX_NEW_BITS) {
      throw new FunctionError(`A prefix must be extended by 1 to ${MAX_NEW_BITS} bits.`, index + 1);
    }
    const subnet = extended(network, newBits, index + 1);
    const size = addressCount(subnet);
    const number = ((free + size - 1n) / size) * size;
    free = number + size;
    if (free > end) throw new FunctionError("The network has no room left for this subnet.", index + 1);
    return { ...subnet, number };
  });
}
