/** Where a station listens. `ip` is dotted IPv4 with no leading zeros. */
export interface Endpoint {
  ip: string;
  port: number;
}

export function formatEndpoint({ ip, port }: Endpoint): string {
  return `${ip}:${port}`;
}

export function isLoopback(ip: string): boolean {
  return ip.startsWith("127.");
}

export function lastOctetOf(ip: string): number {
  return Number(ip.slice(ip.lastIndexOf(".") + 1));
}

export function withLastOctet(ip: string, octet: number | string): string {
  return `${ip.slice(0, ip.lastIndexOf("."))}.${octet}`;
}
