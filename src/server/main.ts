import { createConnection } from "vscode-languageserver/node";
import { Runner } from "../workers/runner";
import { serve } from "./server";

serve(createConnection(), new Runner());
