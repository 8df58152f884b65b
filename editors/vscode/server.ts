// The language server without the rest of the command, as the extension ships it.
import { serve } from "../../src/lsp/server.js";

serve(process.stdin, process.stdout);
