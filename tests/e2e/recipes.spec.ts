import { followTheRecipes } from './recipes.ts';

followTheRecipes();
