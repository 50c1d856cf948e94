/** A pager that always evicts frame 0 and does nothing else, but for the methods that a test gives it. */
export const pagerWith = (methods = () => ({}), sees?) => ({
  name: "mine",
  sees,
  create: (context) => ({ admit() {}, evict: () => 0, release() {}, ...methods(context) }),
});
