/* Types of what the scripts share through `window`, for `tsc`. The browser does not load this. */

type Query = Record<string, string>;
/** What the URL names: a page, and its view, tab and changed settings. */
type Address = { page: string; query: Query };
type ComponentId = string | Record<string, string | number | boolean>;
type Props = Record<string, unknown>;
/** A component as the server sends it. */
type ComponentNode = { namespace: string; type: string; props: Props };

/** What results were drawn from. server/routes/seen.py describes it. */
type Seen = { revision?: number; results?: unknown[]; version?: string; opened?: string };

interface Spreadscope {
  // 00-patch.js
  /** What a click on an element with `data-action` runs. `target` is its `data-target`. */
  actions: Record<string, (target: string, element: HTMLElement) => unknown>;
  same(a: unknown, b: unknown): boolean;
  patch(region: string, children: unknown): void;
  propsOf(id: ComponentId): Props | undefined;
  setProps(id: ComponentId, props: Props): void;

  // 01-chart.js, and in figure.d.ts the scripts that it draws with
  plotly(): Promise<Plotly>;
  drawing: Drawing;

  // 01-screen.js
  address(): Address;
  paintedAddress(): Address | null;
  /** Of the results on screen. `as_saved` is false if the URL changes the view. */
  origin?: { seen: Seen & { version: string }; as_saved: boolean } | null;
  search(query: Query): string;
  refresh(): Promise<void>;
  lasting(query: Query): Query;
  go(url: string): void;
  change(changes: Record<string, string | null>, how?: { dragged?: boolean }): void;

  // 02-events.js
  toast(text: string | Node, button?: { label: string; run: () => unknown }): void;
  save(blob: Blob, name: string): void;

  // 03-elements.js
  make<Tag extends keyof HTMLElementTagNameMap>(
    tag: Tag,
    properties?: Partial<HTMLElementTagNameMap[Tag]>,
    ...children: (string | Node)[]
  ): HTMLElementTagNameMap[Tag];

  // 04-export.js
  request<Reply>(url: string, options?: RequestInit): Promise<Reply>;
  download(url: string, options?: RequestInit): Promise<void>;

  // 04-seen.js
  seen(): Seen;
  seenHeader(seen: Seen): Record<string, string>;
  /** The key under which to keep a draft in the browser's storage, so that signing out clears it. */
  draftKey(name: string): string;

  // 05-briefing.js
  /** False if it was not saved, and the user has been told why. */
  saveBriefing(): Promise<boolean>;
  /** A request that posts the briefing on screen, with what it was drawn from. */
  briefingAsSeen(): RequestInit;

  // 04-holding.js
  /** What a query changes in its view, as against how the results are shown. */
  viewChanges(query: Query): Query;

  // 04-unsaved.js
  forgetChanges(address: Address): void;
}

interface Window {
  spreadscope: Spreadscope;
  dash_clientside: { set_props(id: ComponentId, props: Props): void };
}

interface DocumentEventMap {
  "spreadscope:changed": CustomEvent<Address>;
  "spreadscope:painted": CustomEvent<Address>;
}
