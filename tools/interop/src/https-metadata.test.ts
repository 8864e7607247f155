import { readFileSync } from "node:fs";
import { createServer } from "node:https";
import { files, serve, wsdl } from "@indigojs/testing/documents";
import { importMetadata } from "indigojs";
import { expect, it } from "vitest";
import { describeWith, OPENSSL, run } from "./peers.fixture.ts";

const REQUEST =
  "req -x509 -newkey rsa:2048 -nodes -keyout key.pem -out cert.pem -subj /CN=test -addext subjectAltName=IP:127.0.0.1";

describeWith(OPENSSL, "a WSDL over https", () => {
  it("shares its trust and headers with an https endpoint, and keeps them from an http one until told", async () => {
    const path = files({});
    await run(["openssl", ...REQUEST.split(" ")], { cwd: path() });
    const [key, cert] = ["key.pem", "cert.pem"].map((name) => readFileSync(path(name)));
    const plain = await serve({});
    const pages = {
      "/plain.wsdl": wsdl(undefined, { address: plain.origin }),
      "/secure.wsdl": wsdl(undefined, { address: "/call" }),
    };
    const secure = await serve(pages, (handler) => createServer({ key, cert }, handler), "https");
    const options = { credentials: { ca: cert }, http: { headers: { authorization: "secret" } } };
    const call = async (description, more) => {
      const client = description.createClient(more);
      await expect(client.Do({ Order: "" })).rejects.toThrow("404");
      await client.$close();
    };

    await expect(importMetadata(`${secure.origin}/secure.wsdl`)).rejects.toThrow(/self.signed/);
    await call(await importMetadata(`${secure.origin}/secure.wsdl`, options));
    expect(secure.requests.at(-1)).toMatchObject({ url: "/call", headers: { authorization: "secret" } });

    const downgraded = await importMetadata(`${secure.origin}/plain.wsdl`, options);
    expect(() => downgraded.createClient()).toThrow("credentials would travel in plain text");
    expect(plain.requests).toEqual([]);
    await call(downgraded, { address: plain.origin });
    expect(plain.requests).toHaveLength(1);

    const moved = await serve({ "/s.wsdl": wsdl() });
    pages["/moved.wsdl"] = (_, response) => response.writeHead(302, { location: `${moved.origin}/s.wsdl` }).end();
    expect((await importMetadata(`${secure.origin}/moved.wsdl`, options)).endpoints[0].downgraded).toBe(true);
  });
});
