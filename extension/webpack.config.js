// Builds ../labextension, a prebuilt extension in JupyterLab's format: a Module Federation container.
// Jupyter's own builder takes its version ranges from whichever JupyterLab is installed, so its output is not
// reproducible. This one depends only on the files here and on package-lock.json.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import webpack from 'webpack';

const here = import.meta.dirname;
const read = file => readFileSync(join(here, file), 'utf8');
const { name, version, description, dependencies } = JSON.parse(read('package.json'));

// Every dependency is the page's own copy, so the bundle holds only our code.
const shared = Object.fromEntries(
  Object.entries(dependencies).map(([dependency, requiredVersion]) => [
    dependency,
    { requiredVersion, singleton: true, import: false }
  ])
);

/** Adds the files by which Jupyter finds the container and its settings. */
function describe(compiler) {
  compiler.hooks.thisCompilation.tap(name, compilation => {
    const stage = webpack.Compilation.PROCESS_ASSETS_STAGE_REPORT;
    compilation.hooks.processAssets.tap({ name, stage }, assets => {
      const entry = Object.keys(assets).find(file => file.includes('remoteEntry.'));
      const _build = { load: entry, extension: './extension' };
      const jupyterlab = { extension: true, schemaDir: 'schema', _build };
      const manifest = JSON.stringify({ name, version, description, jupyterlab }, null, 2) + '\n';
      const emit = (file, text) => compilation.emitAsset(file, new webpack.sources.RawSource(text));
      emit('package.json', manifest);
      emit(`schemas/${name}/package.json.orig`, JSON.stringify({ name, version }) + '\n');
      for (const schema of readdirSync(join(here, 'schema'))) {
        emit(`schemas/${name}/${schema}`, read(`schema/${schema}`));
      }
    });
  });
}

export default {
  mode: 'production',
  context: here,
  entry: {},
  output: {
    path: join(here, '../labextension'),
    filename: 'static/[name].[contenthash:12].js',
    publicPath: 'auto',
    uniqueName: name,
    clean: { keep: 'vocabulary.json' } // Python writes that
  },
  module: { rules: [{ test: /\.css$/, type: 'asset/source' }] },
  // Left readable, so that a change to the stored bundle can be reviewed.
  optimization: { minimize: false },
  plugins: [
    new webpack.container.ModuleFederationPlugin({
      name,
      library: { type: 'var', name: ['_JUPYTERLAB', name] },
      filename: 'static/remoteEntry.[contenthash:12].js',
      exposes: { './extension': { import: './lib/index.js', name: 'extension' } },
      shared
    }),
    describe
  ],
  stats: 'errors-warnings'
};
