export const DEFAULT_HOST = "127.0.0.1";
export const DEFAULT_PORT = 6854;
export const PASSWORD_VARIABLE = "ECONET_PASSWORD";

export const USAGE = `Usage: jsbeeb-econet serve [options]
       jsbeeb-econet backup --data DIR FILE.zip
       jsbeeb-econet restore --data DIR [--replace | --merge] FILE.zip
       jsbeeb-econet export [--embed-only] FOLDER
       jsbeeb-econet decode FILE

"serve" serves the Econet page and the WebRTC signalling server on one port.
With --data or --files it also hosts one network, with its file server and print
server, for every browser that opens the page.
"backup" writes a hosted disc and its users to a zip, and "restore" reads one.
Both work while the server is running.
"export" copies the site, with the ROMs, to a folder for a static web host.
Run again, it renews its own files there and no others.
"decode" prints the monitor's rows for a capture of up to 80,000,000 bytes:
a logic analyser's CSV, bits, frames in hex, or the monitor's saved text.
In a clone, type "node dist/cli/main.js" for "jsbeeb-econet".

Options:
  --port N        the port to listen on (default ${DEFAULT_PORT}; 0 for any free one)
  --host H        the address to listen on (default ${DEFAULT_HOST}, this computer only;
                  0.0.0.0 lets other computers in)
  --data DIR      host the network, and keep its disc in DIR
  --files PATH    host the network, put a folder, disc image or zip in $, and follow
                  it as it changes. Without --data the disc is not kept
  --password TEXT ask each browser for TEXT before it joins (default: $${PASSWORD_VARIABLE})
  --protect on|off
                  whether to stop guests viewing, notifying or taking over other
                  computers. The data folder keeps the choice (at first: off)
  --url URL       the address that browsers use, if it is a proxy's or a DNS name
  --origin URL    let pages of another site join the hosted network; may be repeated
  --aun FILE      also run a gateway to the AUN stations in FILE, a BeebEm Econet.cfg
  --aun-map FILE  the gateway's AUNMap (default: the one beside Econet.cfg, if any)
  --aun-origin URL
                  let pages of another site use the gateway; may be repeated
  --aun-trace     print a line for each of the gateway's datagrams
  --replace       restore: make a disc that is in use exactly what the backup is
  --merge         restore: add the backup to a disc that is in use
  --embed-only    export: leave out the manual, its article and the Sinclair page
  -h, --help      show this text
  -v, --version   show the version
`;
