<script setup lang="ts">
const checked = defineModel<boolean>({ required: true });
defineProps<{ label: string; dataFocus?: string }>();
</script>

<template>
  <label class="check"><input v-model="checked" type="checkbox" :data-focus="dataFocus" />{{ label }}</label>
</template>
