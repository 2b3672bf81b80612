/* eslint-disable @typescript-eslint/no-require-imports -- each is loaded only for a file that needs it */
import type { PluginItem } from '@babel/core';

const PLUGINS = {
  classStaticBlock: (): unknown => require('@babel/plugin-transform-class-static-block'),
  classProperties: (): unknown => require('@babel/plugin-transform-class-properties'),
  privateMethods: (): unknown => require('@babel/plugin-transform-private-methods'),
  privatePropertyInObject: (): unknown => require('@babel/plugin-transform-private-property-in-object'),
  typescriptMetadata: (): unknown => require('babel-plugin-transform-typescript-metadata'),
  typescript: (): unknown => require('@babel/plugin-transform-typescript'),
  decorators: (): unknown => require('@babel/plugin-proposal-decorators'),
  explicitResourceManagement: (): unknown => require('@babel/plugin-transform-explicit-resource-management'),
};

export function plugin(name: keyof typeof PLUGINS, options: object = {}): PluginItem {
  return [PLUGINS[name]() as object, options];
}
