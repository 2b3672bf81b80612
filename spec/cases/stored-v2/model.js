// The folder beside this file knows the model by its source, so this file must never change.
const { Resource, defineModel, ratio, source, stream } = require('passivate');

module.exports = defineModel({
  name: 'stored',
  until: 4,
  main() {
    console.log('replication started');
    const desk = new Resource({ name: 'desk' });
    ratio(
      'half',
      () => 1,
      () => 2,
    );
    source([0, 0, 0, 0, 0], () => desk.use(stream('service').uniform(1, 3)));
  },
});
