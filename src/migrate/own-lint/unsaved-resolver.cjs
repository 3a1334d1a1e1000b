// eslint-plugin-import loads a resolver only by the name of a file. `unsaved-files.ts` hands this one its work.
module.exports = {
  interfaceVersion: 2,
  resolve: (specifier, importer, options) => options.resolve(specifier, importer),
};
