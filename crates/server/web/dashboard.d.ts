// The types that the dashboard's own modules share.

type Child = Node | string | number | null | undefined | false | Child[];
type Query = Record<string, string | number | boolean | null | undefined>;

/** What follows the `#` of the address. */
type Route = { path: string[]; query: Record<string, string> };
/** A page that is `still` holds what the user has entered, and is not drawn again when data arrives. */
type Page = { title: string; content: Child; still?: boolean };
type Plant = { site: Site; units: Unit[]; assets: Asset[] };
/** Epoch milliseconds; `to` is exclusive. */
type Span = { from: number; to: number };
/** What each tab of an asset's page starts from. */
type AssetView = { route: Route; unit: Unit; asset: Asset; health: Health };

interface Window {
  Plotly: typeof import("plotly.js");
  SwaggerUIBundle: (options: object) => void;
}
